; scripts/generate.py blocks 4 --seed 1
(define (problem blocks-4-1)
  (:domain blocks)
  (:objects
    block1 block2 block3 block4 - block)
  (:init
    (hand-empty) (on-table block2) (clear block2) (on-table block3) (on block1 block3)
    (clear block1) (on-table block4) (clear block4))
  (:goal (and
    (on block2 block1) (on block3 block2) (on block4 block3))))
