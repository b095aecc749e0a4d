; Elevator, in ADL: when the doors open, everybody who wants to gets in or out. They stay shut
; if that would let somebody in while a rival of theirs rides on.
(define (domain elevator)
  (:requirements :adl)
  (:types person floor)
  (:predicates
    (lift-at ?f - floor)
    (waiting ?p - person ?f - floor)
    (bound-for ?p - person ?f - floor)
    (riding ?p - person)
    (arrived ?p - person)
    (rivals ?p ?q - person))

  (:action travel
    :parameters (?from ?to - floor)
    :precondition (and (lift-at ?from) (not (= ?from ?to)))
    :effect (and (lift-at ?to) (not (lift-at ?from))))

  (:action open-doors
    :parameters (?f - floor)
    :precondition
      (and (lift-at ?f)
           (forall (?p - person)
             (imply (waiting ?p ?f)
                    (not (exists (?q - person)
                           (and (or (rivals ?p ?q) (rivals ?q ?p))
                                (riding ?q)
                                (not (bound-for ?q ?f))))))))
    :effect
      (forall (?p - person)
        (and (when (waiting ?p ?f)
                   (and (riding ?p) (not (waiting ?p ?f))))
             (when (and (riding ?p) (bound-for ?p ?f))
                   (and (arrived ?p) (not (riding ?p))))))))
