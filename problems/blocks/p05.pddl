; scripts/generate.py blocks 30 --seed 1
(define (problem blocks-30-1)
  (:domain blocks)
  (:objects
    block1 block2 block3 block4 block5 block6 block7 block8 block9 block10 block11 block12
    block13 block14 block15 block16 block17 block18 block19 block20 block21 block22 block23
    block24 block25 block26 block27 block28 block29 block30 - block)
  (:init
    (hand-empty) (on-table block4) (on block8 block4) (on block27 block8) (on block30 block27)
    (clear block30) (on-table block13) (on block3 block13) (on block16 block3)
    (on block1 block16) (on block9 block1) (on block25 block9) (on block2 block25)
    (on block12 block2) (clear block12) (on-table block22) (on block17 block22)
    (on block6 block17) (on block19 block6) (on block21 block19) (on block10 block21)
    (on block20 block10) (clear block20) (on-table block15) (on block23 block15)
    (on block7 block23) (on block18 block7) (clear block18) (on-table block24)
    (on block26 block24) (on block14 block26) (on block29 block14) (on block11 block29)
    (clear block11) (on-table block5) (on block28 block5) (clear block28))
  (:goal (and
    (on block23 block30) (on block5 block23) (on block27 block5) (on block7 block27)
    (on block18 block7) (on block4 block18) (on block9 block4) (on block10 block9)
    (on block20 block10) (on block19 block1) (on block2 block19) (on block25 block2)
    (on block6 block16) (on block28 block6) (on block8 block28) (on block15 block8)
    (on block17 block15) (on block12 block17) (on block13 block11) (on block26 block13)
    (on block14 block26) (on block21 block14) (on block24 block21) (on block29 block24)
    (on block3 block29) (on block22 block3))))
