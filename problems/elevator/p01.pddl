; scripts/generate.py elevator 2 --seed 1
(define (problem elevator-2-1)
  (:domain elevator)
  (:objects
    floor1 floor2 floor3 - floor
    person1 person2 - person)
  (:init
    (lift-at floor1) (waiting person1 floor2) (bound-for person1 floor3)
    (waiting person2 floor3) (bound-for person2 floor1))
  (:goal (and
    (forall (?p - person) (arrived ?p)))))
