; scripts/generate.py elevator 12 --seed 1
(define (problem elevator-12-1)
  (:domain elevator)
  (:objects
    floor1 floor2 floor3 floor4 floor5 floor6 floor7 floor8 floor9 floor10 floor11 floor12
    floor13 - floor
    person1 person2 person3 person4 person5 person6 person7 person8 person9 person10 person11
    person12 - person)
  (:init
    (lift-at floor1) (waiting person1 floor2) (bound-for person1 floor1)
    (waiting person2 floor8) (bound-for person2 floor13) (waiting person3 floor12)
    (bound-for person3 floor9) (waiting person4 floor5) (bound-for person4 floor2)
    (waiting person5 floor8) (bound-for person5 floor6) (waiting person6 floor7)
    (bound-for person6 floor4) (waiting person7 floor13) (bound-for person7 floor10)
    (waiting person8 floor7) (bound-for person8 floor6) (waiting person9 floor2)
    (bound-for person9 floor4) (waiting person10 floor6) (bound-for person10 floor11)
    (waiting person11 floor12) (bound-for person11 floor7) (waiting person12 floor1)
    (bound-for person12 floor13) (rivals person1 person3) (rivals person1 person5)
    (rivals person1 person7))
  (:goal (and
    (forall (?p - person) (arrived ?p)))))
