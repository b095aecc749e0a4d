; scripts/generate.py hanoi 2 --seed 1
(define (problem hanoi-2-1)
  (:domain hanoi)
  (:objects
    peg1 peg2 peg3 - peg
    disc1 disc2 - disc)
  (:init
    (fits-on disc1 peg1) (fits-on disc1 peg2) (fits-on disc1 peg3) (fits-on disc1 disc2)
    (fits-on disc2 peg1) (fits-on disc2 peg2) (fits-on disc2 peg3) (clear disc1) (clear peg2)
    (clear peg3) (on disc1 disc2) (on disc2 peg1))
  (:goal (and
    (on disc1 disc2) (on disc2 peg3))))
