; scripts/generate.py logistics 6 --seed 1
(define (problem logistics-6-1)
  (:domain logistics)
  (:objects
    city1 city2 city3 - city
    airport1 airport2 airport3 - airport
    place1 place2 place3 - place
    truck1 truck2 truck3 - truck
    plane1 - plane
    parcel1 parcel2 parcel3 parcel4 parcel5 parcel6 - parcel)
  (:init
    (part-of airport1 city1) (part-of place1 city1) (at truck1 airport1)
    (part-of airport2 city2) (part-of place2 city2) (at truck2 airport2)
    (part-of airport3 city3) (part-of place3 city3) (at truck3 airport3) (at plane1 airport1)
    (at parcel1 place3) (at parcel2 airport3) (at parcel3 place1) (at parcel4 place1)
    (at parcel5 airport1) (at parcel6 place1))
  (:goal (and
    (at parcel1 airport3) (at parcel2 place2) (at parcel3 airport3) (at parcel4 place3)
    (at parcel5 place2) (at parcel6 airport1))))
