; scripts/generate.py visitall 2 --seed 1
(define (problem visitall-2-1)
  (:domain visitall)
  (:objects
    cell-1-1 cell-1-2 cell-2-1 cell-2-2 - cell)
  (:init
    (adjacent cell-1-1 cell-2-1) (adjacent cell-1-1 cell-1-2) (adjacent cell-1-2 cell-2-2)
    (adjacent cell-1-2 cell-1-1) (adjacent cell-2-1 cell-1-1) (adjacent cell-2-1 cell-2-2)
    (adjacent cell-2-2 cell-1-2) (adjacent cell-2-2 cell-2-1) (robot-on cell-2-1)
    (visited cell-2-1))
  (:goal (and
    (visited cell-1-1) (visited cell-1-2) (visited cell-2-1) (visited cell-2-2))))
