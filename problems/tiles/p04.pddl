; scripts/generate.py tiles 28 --seed 1
(define (problem tiles-28-1)
  (:domain tiles)
  (:objects
    cell-1-1 cell-1-2 cell-1-3 cell-1-4 cell-2-1 cell-2-2 cell-2-3 cell-2-4 cell-3-1 cell-3-2
    cell-3-3 cell-3-4 cell-4-1 cell-4-2 cell-4-3 cell-4-4 - cell
    tile1 tile2 tile3 tile4 tile5 tile6 tile7 tile8 tile9 tile10 tile11 tile12 tile13 tile14
    tile15 - tile)
  (:init
    (adjacent cell-1-1 cell-2-1) (adjacent cell-1-1 cell-1-2) (adjacent cell-1-2 cell-2-2)
    (adjacent cell-1-2 cell-1-1) (adjacent cell-1-2 cell-1-3) (adjacent cell-1-3 cell-2-3)
    (adjacent cell-1-3 cell-1-2) (adjacent cell-1-3 cell-1-4) (adjacent cell-1-4 cell-2-4)
    (adjacent cell-1-4 cell-1-3) (adjacent cell-2-1 cell-1-1) (adjacent cell-2-1 cell-3-1)
    (adjacent cell-2-1 cell-2-2) (adjacent cell-2-2 cell-1-2) (adjacent cell-2-2 cell-3-2)
    (adjacent cell-2-2 cell-2-1) (adjacent cell-2-2 cell-2-3) (adjacent cell-2-3 cell-1-3)
    (adjacent cell-2-3 cell-3-3) (adjacent cell-2-3 cell-2-2) (adjacent cell-2-3 cell-2-4)
    (adjacent cell-2-4 cell-1-4) (adjacent cell-2-4 cell-3-4) (adjacent cell-2-4 cell-2-3)
    (adjacent cell-3-1 cell-2-1) (adjacent cell-3-1 cell-4-1) (adjacent cell-3-1 cell-3-2)
    (adjacent cell-3-2 cell-2-2) (adjacent cell-3-2 cell-4-2) (adjacent cell-3-2 cell-3-1)
    (adjacent cell-3-2 cell-3-3) (adjacent cell-3-3 cell-2-3) (adjacent cell-3-3 cell-4-3)
    (adjacent cell-3-3 cell-3-2) (adjacent cell-3-3 cell-3-4) (adjacent cell-3-4 cell-2-4)
    (adjacent cell-3-4 cell-4-4) (adjacent cell-3-4 cell-3-3) (adjacent cell-4-1 cell-3-1)
    (adjacent cell-4-1 cell-4-2) (adjacent cell-4-2 cell-3-2) (adjacent cell-4-2 cell-4-1)
    (adjacent cell-4-2 cell-4-3) (adjacent cell-4-3 cell-3-3) (adjacent cell-4-3 cell-4-2)
    (adjacent cell-4-3 cell-4-4) (adjacent cell-4-4 cell-3-4) (adjacent cell-4-4 cell-4-3)
    (gap cell-1-3) (at tile2 cell-1-1) (at tile8 cell-1-2) (at tile7 cell-1-4)
    (at tile5 cell-2-1) (at tile3 cell-2-2) (at tile6 cell-2-3) (at tile4 cell-2-4)
    (at tile10 cell-3-1) (at tile1 cell-3-2) (at tile12 cell-3-3) (at tile15 cell-3-4)
    (at tile9 cell-4-1) (at tile13 cell-4-2) (at tile14 cell-4-3) (at tile11 cell-4-4))
  (:goal (and
    (at tile1 cell-1-1) (at tile2 cell-1-2) (at tile3 cell-1-3) (at tile4 cell-1-4)
    (at tile5 cell-2-1) (at tile6 cell-2-2) (at tile7 cell-2-3) (at tile8 cell-2-4)
    (at tile9 cell-3-1) (at tile10 cell-3-2) (at tile11 cell-3-3) (at tile12 cell-3-4)
    (at tile13 cell-4-1) (at tile14 cell-4-2) (at tile15 cell-4-3))))
