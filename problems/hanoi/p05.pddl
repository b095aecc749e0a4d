; scripts/generate.py hanoi 8 --seed 1
(define (problem hanoi-8-1)
  (:domain hanoi)
  (:objects
    peg1 peg2 peg3 - peg
    disc1 disc2 disc3 disc4 disc5 disc6 disc7 disc8 - disc)
  (:init
    (fits-on disc1 peg1) (fits-on disc1 peg2) (fits-on disc1 peg3) (fits-on disc1 disc2)
    (fits-on disc1 disc3) (fits-on disc1 disc4) (fits-on disc1 disc5) (fits-on disc1 disc6)
    (fits-on disc1 disc7) (fits-on disc1 disc8) (fits-on disc2 peg1) (fits-on disc2 peg2)
    (fits-on disc2 peg3) (fits-on disc2 disc3) (fits-on disc2 disc4) (fits-on disc2 disc5)
    (fits-on disc2 disc6) (fits-on disc2 disc7) (fits-on disc2 disc8) (fits-on disc3 peg1)
    (fits-on disc3 peg2) (fits-on disc3 peg3) (fits-on disc3 disc4) (fits-on disc3 disc5)
    (fits-on disc3 disc6) (fits-on disc3 disc7) (fits-on disc3 disc8) (fits-on disc4 peg1)
    (fits-on disc4 peg2) (fits-on disc4 peg3) (fits-on disc4 disc5) (fits-on disc4 disc6)
    (fits-on disc4 disc7) (fits-on disc4 disc8) (fits-on disc5 peg1) (fits-on disc5 peg2)
    (fits-on disc5 peg3) (fits-on disc5 disc6) (fits-on disc5 disc7) (fits-on disc5 disc8)
    (fits-on disc6 peg1) (fits-on disc6 peg2) (fits-on disc6 peg3) (fits-on disc6 disc7)
    (fits-on disc6 disc8) (fits-on disc7 peg1) (fits-on disc7 peg2) (fits-on disc7 peg3)
    (fits-on disc7 disc8) (fits-on disc8 peg1) (fits-on disc8 peg2) (fits-on disc8 peg3)
    (clear disc1) (clear peg2) (clear peg3) (on disc1 disc2) (on disc2 disc3) (on disc3 disc4)
    (on disc4 disc5) (on disc5 disc6) (on disc6 disc7) (on disc7 disc8) (on disc8 peg1))
  (:goal (and
    (on disc1 disc2) (on disc2 disc3) (on disc3 disc4) (on disc4 disc5) (on disc5 disc6)
    (on disc6 disc7) (on disc7 disc8) (on disc8 peg3))))
