; scripts/generate.py tiles 10 --seed 1
(define (problem tiles-10-1)
  (:domain tiles)
  (:objects
    cell-1-1 cell-1-2 cell-1-3 cell-2-1 cell-2-2 cell-2-3 cell-3-1 cell-3-2 cell-3-3 - cell
    tile1 tile2 tile3 tile4 tile5 tile6 tile7 tile8 - tile)
  (:init
    (adjacent cell-1-1 cell-2-1) (adjacent cell-1-1 cell-1-2) (adjacent cell-1-2 cell-2-2)
    (adjacent cell-1-2 cell-1-1) (adjacent cell-1-2 cell-1-3) (adjacent cell-1-3 cell-2-3)
    (adjacent cell-1-3 cell-1-2) (adjacent cell-2-1 cell-1-1) (adjacent cell-2-1 cell-3-1)
    (adjacent cell-2-1 cell-2-2) (adjacent cell-2-2 cell-1-2) (adjacent cell-2-2 cell-3-2)
    (adjacent cell-2-2 cell-2-1) (adjacent cell-2-2 cell-2-3) (adjacent cell-2-3 cell-1-3)
    (adjacent cell-2-3 cell-3-3) (adjacent cell-2-3 cell-2-2) (adjacent cell-3-1 cell-2-1)
    (adjacent cell-3-1 cell-3-2) (adjacent cell-3-2 cell-2-2) (adjacent cell-3-2 cell-3-1)
    (adjacent cell-3-2 cell-3-3) (adjacent cell-3-3 cell-2-3) (adjacent cell-3-3 cell-3-2)
    (gap cell-2-2) (at tile4 cell-1-1) (at tile1 cell-1-2) (at tile3 cell-1-3)
    (at tile7 cell-2-1) (at tile2 cell-2-3) (at tile8 cell-3-1) (at tile6 cell-3-2)
    (at tile5 cell-3-3))
  (:goal (and
    (at tile1 cell-1-1) (at tile2 cell-1-2) (at tile3 cell-1-3) (at tile4 cell-2-1)
    (at tile5 cell-2-2) (at tile6 cell-2-3) (at tile7 cell-3-1) (at tile8 cell-3-2))))
