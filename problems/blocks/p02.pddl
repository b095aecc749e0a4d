; scripts/generate.py blocks 7 --seed 1
(define (problem blocks-7-1)
  (:domain blocks)
  (:objects
    block1 block2 block3 block4 block5 block6 block7 - block)
  (:init
    (hand-empty) (on-table block7) (on block4 block7) (on block5 block4) (clear block5)
    (on-table block3) (on block2 block3) (clear block2) (on-table block1) (on block6 block1)
    (clear block6))
  (:goal (and
    (on block2 block4) (on block7 block2) (on block6 block7) (on block5 block6)
    (on block1 block5) (on block3 block1))))
