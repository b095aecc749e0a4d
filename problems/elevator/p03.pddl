; scripts/generate.py elevator 7 --seed 1
(define (problem elevator-7-1)
  (:domain elevator)
  (:objects
    floor1 floor2 floor3 floor4 floor5 floor6 floor7 floor8 - floor
    person1 person2 person3 person4 person5 person6 person7 - person)
  (:init
    (lift-at floor1) (waiting person1 floor4) (bound-for person1 floor1)
    (waiting person2 floor3) (bound-for person2 floor5) (waiting person3 floor1)
    (bound-for person3 floor8) (waiting person4 floor7) (bound-for person4 floor4)
    (waiting person5 floor5) (bound-for person5 floor8) (waiting person6 floor8)
    (bound-for person6 floor7) (waiting person7 floor7) (bound-for person7 floor4)
    (rivals person1 person5) (rivals person1 person6) (rivals person1 person7))
  (:goal (and
    (forall (?p - person) (arrived ?p)))))
