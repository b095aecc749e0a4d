; scripts/generate.py blocks 16 --seed 1
(define (problem blocks-16-1)
  (:domain blocks)
  (:objects
    block1 block2 block3 block4 block5 block6 block7 block8 block9 block10 block11 block12
    block13 block14 block15 block16 - block)
  (:init
    (hand-empty) (on-table block1) (on block5 block1) (clear block5) (on-table block15)
    (on block12 block15) (on block7 block12) (clear block7) (on-table block6) (on block4 block6)
    (on block8 block4) (on block16 block8) (on block3 block16) (clear block3) (on-table block10)
    (on block14 block10) (clear block14) (on-table block11) (on block9 block11)
    (on block2 block9) (on block13 block2) (clear block13))
  (:goal (and
    (on block3 block5) (on block4 block3) (on block14 block11) (on block7 block14)
    (on block13 block2) (on block12 block13) (on block9 block12) (on block15 block9)
    (on block8 block15) (on block16 block8) (on block6 block16) (on block10 block6)
    (on block1 block10))))
