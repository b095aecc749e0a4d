; scripts/generate.py logistics 14 --seed 1
(define (problem logistics-14-1)
  (:domain logistics)
  (:objects
    city1 city2 city3 city4 - city
    airport1 airport2 airport3 airport4 - airport
    place1 place2 place3 place4 - place
    truck1 truck2 truck3 truck4 - truck
    plane1 plane2 - plane
    parcel1 parcel2 parcel3 parcel4 parcel5 parcel6 parcel7 parcel8 parcel9 parcel10 parcel11
    parcel12 parcel13 parcel14 - parcel)
  (:init
    (part-of airport1 city1) (part-of place1 city1) (at truck1 airport1)
    (part-of airport2 city2) (part-of place2 city2) (at truck2 place2) (part-of airport3 city3)
    (part-of place3 city3) (at truck3 airport3) (part-of airport4 city4) (part-of place4 city4)
    (at truck4 airport4) (at plane1 airport4) (at plane2 airport3) (at parcel1 airport3)
    (at parcel2 place2) (at parcel3 place3) (at parcel4 place4) (at parcel5 place4)
    (at parcel6 place1) (at parcel7 airport4) (at parcel8 place2) (at parcel9 place2)
    (at parcel10 place2) (at parcel11 place3) (at parcel12 place1) (at parcel13 airport4)
    (at parcel14 airport1))
  (:goal (and
    (at parcel1 place2) (at parcel2 place4) (at parcel3 airport3) (at parcel4 place1)
    (at parcel5 airport1) (at parcel6 airport2) (at parcel7 airport2) (at parcel8 place4)
    (at parcel9 place4) (at parcel10 place1) (at parcel11 airport2) (at parcel12 airport2)
    (at parcel13 airport3) (at parcel14 airport2))))
