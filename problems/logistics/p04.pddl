; scripts/generate.py logistics 28 --seed 1
(define (problem logistics-28-1)
  (:domain logistics)
  (:objects
    city1 city2 city3 city4 city5 city6 city7 - city
    airport1 airport2 airport3 airport4 airport5 airport6 airport7 - airport
    place1 place2 place3 place4 place5 place6 place7 place8 place9 place10 place11 place12
    place13 place14 - place
    truck1 truck2 truck3 truck4 truck5 truck6 truck7 - truck
    plane1 plane2 plane3 plane4 - plane
    parcel1 parcel2 parcel3 parcel4 parcel5 parcel6 parcel7 parcel8 parcel9 parcel10 parcel11
    parcel12 parcel13 parcel14 parcel15 parcel16 parcel17 parcel18 parcel19 parcel20 parcel21
    parcel22 parcel23 parcel24 parcel25 parcel26 parcel27 parcel28 - parcel)
  (:init
    (part-of airport1 city1) (part-of place1 city1) (part-of place8 city1) (at truck1 airport1)
    (part-of airport2 city2) (part-of place2 city2) (part-of place9 city2) (at truck2 place9)
    (part-of airport3 city3) (part-of place3 city3) (part-of place10 city3) (at truck3 place3)
    (part-of airport4 city4) (part-of place4 city4) (part-of place11 city4) (at truck4 place4)
    (part-of airport5 city5) (part-of place5 city5) (part-of place12 city5) (at truck5 place5)
    (part-of airport6 city6) (part-of place6 city6) (part-of place13 city6) (at truck6 place6)
    (part-of airport7 city7) (part-of place7 city7) (part-of place14 city7) (at truck7 place7)
    (at plane1 airport1) (at plane2 airport7) (at plane3 airport2) (at plane4 airport5)
    (at parcel1 place2) (at parcel2 place7) (at parcel3 airport4) (at parcel4 airport7)
    (at parcel5 place9) (at parcel6 place7) (at parcel7 place14) (at parcel8 place10)
    (at parcel9 airport3) (at parcel10 place3) (at parcel11 airport2) (at parcel12 airport6)
    (at parcel13 place8) (at parcel14 place5) (at parcel15 place10) (at parcel16 place5)
    (at parcel17 airport3) (at parcel18 place8) (at parcel19 airport3) (at parcel20 place5)
    (at parcel21 airport5) (at parcel22 place8) (at parcel23 place1) (at parcel24 place3)
    (at parcel25 place1) (at parcel26 place9) (at parcel27 airport2) (at parcel28 place13))
  (:goal (and
    (at parcel1 place10) (at parcel2 airport5) (at parcel3 place4) (at parcel4 place2)
    (at parcel5 place14) (at parcel6 airport3) (at parcel7 airport1) (at parcel8 place5)
    (at parcel9 place2) (at parcel10 place10) (at parcel11 place9) (at parcel12 place6)
    (at parcel13 place4) (at parcel14 airport4) (at parcel15 airport6) (at parcel16 place4)
    (at parcel17 place1) (at parcel18 place7) (at parcel19 place11) (at parcel20 place2)
    (at parcel21 place10) (at parcel22 place3) (at parcel23 place2) (at parcel24 airport1)
    (at parcel25 airport1) (at parcel26 airport3) (at parcel27 airport4) (at parcel28 place12))))
