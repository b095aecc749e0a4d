; scripts/generate.py visitall 3 --seed 1
(define (problem visitall-3-1)
  (:domain visitall)
  (:objects
    cell-1-1 cell-1-2 cell-1-3 cell-2-1 cell-2-2 cell-2-3 cell-3-1 cell-3-2 cell-3-3 - cell)
  (:init
    (adjacent cell-1-1 cell-2-1) (adjacent cell-1-1 cell-1-2) (adjacent cell-1-2 cell-2-2)
    (adjacent cell-1-2 cell-1-1) (adjacent cell-1-2 cell-1-3) (adjacent cell-1-3 cell-2-3)
    (adjacent cell-1-3 cell-1-2) (adjacent cell-2-1 cell-1-1) (adjacent cell-2-1 cell-3-1)
    (adjacent cell-2-1 cell-2-2) (adjacent cell-2-2 cell-1-2) (adjacent cell-2-2 cell-3-2)
    (adjacent cell-2-2 cell-2-1) (adjacent cell-2-2 cell-2-3) (adjacent cell-2-3 cell-1-3)
    (adjacent cell-2-3 cell-3-3) (adjacent cell-2-3 cell-2-2) (adjacent cell-3-1 cell-2-1)
    (adjacent cell-3-1 cell-3-2) (adjacent cell-3-2 cell-2-2) (adjacent cell-3-2 cell-3-1)
    (adjacent cell-3-2 cell-3-3) (adjacent cell-3-3 cell-2-3) (adjacent cell-3-3 cell-3-2)
    (robot-on cell-1-2) (visited cell-1-2))
  (:goal (and
    (visited cell-1-1) (visited cell-1-2) (visited cell-1-3) (visited cell-2-1)
    (visited cell-2-2) (visited cell-2-3) (visited cell-3-1) (visited cell-3-2)
    (visited cell-3-3))))
