; scripts/generate.py logistics 2 --seed 1
(define (problem logistics-2-1)
  (:domain logistics)
  (:objects
    city1 city2 - city
    airport1 airport2 - airport
    place1 place2 - place
    truck1 truck2 - truck
    plane1 - plane
    parcel1 parcel2 - parcel)
  (:init
    (part-of airport1 city1) (part-of place1 city1) (at truck1 place1) (part-of airport2 city2)
    (part-of place2 city2) (at truck2 place2) (at plane1 airport1) (at parcel1 airport1)
    (at parcel2 airport2))
  (:goal (and
    (at parcel1 place2) (at parcel2 place2))))
