; Briefcase, in ADL: whatever is in the case travels with it.
(define (domain briefcase)
  (:requirements :adl)
  (:types item place)
  (:predicates
    (case-at ?p - place)
    (at ?i - item ?p - place)
    (packed ?i - item))

  (:action pack
    :parameters (?i - item ?p - place)
    :precondition (and (case-at ?p) (at ?i ?p) (not (packed ?i)))
    :effect (packed ?i))

  (:action unpack
    :parameters (?i - item)
    :precondition (packed ?i)
    :effect (not (packed ?i)))

  (:action carry
    :parameters (?from ?to - place)
    :precondition (and (case-at ?from) (not (= ?from ?to)))
    :effect (and (case-at ?to) (not (case-at ?from))
                 (forall (?i - item)
                   (when (packed ?i) (and (at ?i ?to) (not (at ?i ?from))))))))
