; scripts/generate.py blocks 10 --seed 1
(define (problem blocks-10-1)
  (:domain blocks)
  (:objects
    block1 block2 block3 block4 block5 block6 block7 block8 block9 block10 - block)
  (:init
    (hand-empty) (on-table block6) (on block10 block6) (on block2 block10) (clear block2)
    (on-table block9) (on block5 block9) (clear block5) (on-table block8) (on block7 block8)
    (clear block7) (on-table block4) (on block1 block4) (on block3 block1) (clear block3))
  (:goal (and
    (on block4 block2) (on block8 block4) (on block7 block8) (on block9 block3)
    (on block10 block9) (on block1 block10) (on block6 block1) (on block5 block6))))
