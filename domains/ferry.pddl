; Ferry: a boat with room for one car takes each car to its harbour.
(define (domain ferry)
  (:requirements :strips :typing :equality :negative-preconditions)
  (:types car harbour)
  (:predicates
    (moored ?h - harbour)
    (parked ?c - car ?h - harbour)
    (on-deck ?c - car)
    (deck-full))

  (:action sail
    :parameters (?from ?to - harbour)
    :precondition (and (moored ?from) (not (= ?from ?to)))
    :effect (and (moored ?to) (not (moored ?from))))

  (:action board
    :parameters (?c - car ?h - harbour)
    :precondition (and (moored ?h) (parked ?c ?h) (not (deck-full)))
    :effect (and (on-deck ?c) (deck-full) (not (parked ?c ?h))))

  (:action land
    :parameters (?c - car ?h - harbour)
    :precondition (and (moored ?h) (on-deck ?c))
    :effect (and (parked ?c ?h) (not (on-deck ?c)) (not (deck-full)))))
