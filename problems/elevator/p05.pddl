; scripts/generate.py elevator 24 --seed 1
(define (problem elevator-24-1)
  (:domain elevator)
  (:objects
    floor1 floor2 floor3 floor4 floor5 floor6 floor7 floor8 floor9 floor10 floor11 floor12
    floor13 floor14 floor15 floor16 floor17 floor18 floor19 floor20 floor21 floor22 floor23
    floor24 floor25 - floor
    person1 person2 person3 person4 person5 person6 person7 person8 person9 person10 person11
    person12 person13 person14 person15 person16 person17 person18 person19 person20 person21
    person22 person23 person24 - person)
  (:init
    (lift-at floor1) (waiting person1 floor4) (bound-for person1 floor3)
    (waiting person2 floor4) (bound-for person2 floor18) (waiting person3 floor23)
    (bound-for person3 floor24) (waiting person4 floor13) (bound-for person4 floor25)
    (waiting person5 floor22) (bound-for person5 floor17) (waiting person6 floor12)
    (bound-for person6 floor7) (waiting person7 floor11) (bound-for person7 floor25)
    (waiting person8 floor13) (bound-for person8 floor19) (waiting person9 floor25)
    (bound-for person9 floor5) (waiting person10 floor17) (bound-for person10 floor11)
    (waiting person11 floor23) (bound-for person11 floor16) (waiting person12 floor5)
    (bound-for person12 floor7) (waiting person13 floor7) (bound-for person13 floor16)
    (waiting person14 floor18) (bound-for person14 floor19) (waiting person15 floor6)
    (bound-for person15 floor18) (waiting person16 floor11) (bound-for person16 floor25)
    (waiting person17 floor16) (bound-for person17 floor7) (waiting person18 floor12)
    (bound-for person18 floor19) (waiting person19 floor17) (bound-for person19 floor24)
    (waiting person20 floor2) (bound-for person20 floor16) (waiting person21 floor9)
    (bound-for person21 floor2) (waiting person22 floor14) (bound-for person22 floor20)
    (waiting person23 floor21) (bound-for person23 floor12) (waiting person24 floor22)
    (bound-for person24 floor25) (rivals person1 person8) (rivals person1 person9)
    (rivals person1 person10) (rivals person1 person11) (rivals person1 person13)
    (rivals person1 person15) (rivals person1 person17) (rivals person1 person18)
    (rivals person1 person19) (rivals person1 person21) (rivals person1 person23)
    (rivals person1 person24))
  (:goal (and
    (forall (?p - person) (arrived ?p)))))
