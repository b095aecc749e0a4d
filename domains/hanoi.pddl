; Towers of Hanoi: move a tower of n discs, never a disc onto a smaller one, in 2^n - 1 moves.
(define (domain hanoi)
  (:requirements :strips :typing)
  (:types
    support - object
    peg disc - support)
  (:predicates
    (on ?d - disc ?s - support)
    (clear ?s - support)
    (fits-on ?d - disc ?s - support))

  (:action move
    :parameters (?d - disc ?from ?to - support)
    :precondition (and (on ?d ?from) (clear ?d) (clear ?to) (fits-on ?d ?to))
    :effect (and (on ?d ?to) (clear ?from) (not (on ?d ?from)) (not (clear ?to)))))
