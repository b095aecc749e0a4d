; scripts/generate.py elevator 4 --seed 1
(define (problem elevator-4-1)
  (:domain elevator)
  (:objects
    floor1 floor2 floor3 floor4 floor5 - floor
    person1 person2 person3 person4 - person)
  (:init
    (lift-at floor1) (waiting person1 floor1) (bound-for person1 floor5)
    (waiting person2 floor2) (bound-for person2 floor4) (waiting person3 floor4)
    (bound-for person3 floor3) (waiting person4 floor3) (bound-for person4 floor5)
    (rivals person1 person2) (rivals person1 person3) (rivals person1 person4))
  (:goal (and
    (forall (?p - person) (arrived ?p)))))
