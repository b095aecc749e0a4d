; scripts/generate.py logistics 60 --seed 1
(define (problem logistics-60-1)
  (:domain logistics)
  (:objects
    city1 city2 city3 city4 city5 city6 city7 city8 city9 city10 city11 city12 city13 city14
    - city
    airport1 airport2 airport3 airport4 airport5 airport6 airport7 airport8 airport9 airport10
    airport11 airport12 airport13 airport14 - airport
    place1 place2 place3 place4 place5 place6 place7 place8 place9 place10 place11 place12
    place13 place14 place15 place16 place17 place18 place19 place20 place21 place22 place23
    place24 place25 place26 place27 place28 place29 place30 place31 place32 place33 place34
    place35 place36 place37 place38 place39 place40 place41 place42 place43 place44 place45
    place46 place47 place48 place49 place50 place51 place52 place53 place54 place55 place56
    place57 place58 place59 place60 place61 place62 place63 place64 place65 place66 place67
    place68 place69 place70 - place
    truck1 truck2 truck3 truck4 truck5 truck6 truck7 truck8 truck9 truck10 truck11 truck12
    truck13 truck14 - truck
    plane1 plane2 plane3 plane4 plane5 plane6 plane7 plane8 - plane
    parcel1 parcel2 parcel3 parcel4 parcel5 parcel6 parcel7 parcel8 parcel9 parcel10 parcel11
    parcel12 parcel13 parcel14 parcel15 parcel16 parcel17 parcel18 parcel19 parcel20 parcel21
    parcel22 parcel23 parcel24 parcel25 parcel26 parcel27 parcel28 parcel29 parcel30 parcel31
    parcel32 parcel33 parcel34 parcel35 parcel36 parcel37 parcel38 parcel39 parcel40 parcel41
    parcel42 parcel43 parcel44 parcel45 parcel46 parcel47 parcel48 parcel49 parcel50 parcel51
    parcel52 parcel53 parcel54 parcel55 parcel56 parcel57 parcel58 parcel59 parcel60 - parcel)
  (:init
    (part-of airport1 city1) (part-of place1 city1) (part-of place15 city1)
    (part-of place29 city1) (part-of place43 city1) (part-of place57 city1) (at truck1 place29)
    (part-of airport2 city2) (part-of place2 city2) (part-of place16 city2)
    (part-of place30 city2) (part-of place44 city2) (part-of place58 city2) (at truck2 place2)
    (part-of airport3 city3) (part-of place3 city3) (part-of place17 city3)
    (part-of place31 city3) (part-of place45 city3) (part-of place59 city3) (at truck3 airport3)
    (part-of airport4 city4) (part-of place4 city4) (part-of place18 city4)
    (part-of place32 city4) (part-of place46 city4) (part-of place60 city4) (at truck4 place46)
    (part-of airport5 city5) (part-of place5 city5) (part-of place19 city5)
    (part-of place33 city5) (part-of place47 city5) (part-of place61 city5) (at truck5 place33)
    (part-of airport6 city6) (part-of place6 city6) (part-of place20 city6)
    (part-of place34 city6) (part-of place48 city6) (part-of place62 city6) (at truck6 place62)
    (part-of airport7 city7) (part-of place7 city7) (part-of place21 city7)
    (part-of place35 city7) (part-of place49 city7) (part-of place63 city7) (at truck7 place35)
    (part-of airport8 city8) (part-of place8 city8) (part-of place22 city8)
    (part-of place36 city8) (part-of place50 city8) (part-of place64 city8) (at truck8 place8)
    (part-of airport9 city9) (part-of place9 city9) (part-of place23 city9)
    (part-of place37 city9) (part-of place51 city9) (part-of place65 city9) (at truck9 place23)
    (part-of airport10 city10) (part-of place10 city10) (part-of place24 city10)
    (part-of place38 city10) (part-of place52 city10) (part-of place66 city10)
    (at truck10 place38) (part-of airport11 city11) (part-of place11 city11)
    (part-of place25 city11) (part-of place39 city11) (part-of place53 city11)
    (part-of place67 city11) (at truck11 airport11) (part-of airport12 city12)
    (part-of place12 city12) (part-of place26 city12) (part-of place40 city12)
    (part-of place54 city12) (part-of place68 city12) (at truck12 place40)
    (part-of airport13 city13) (part-of place13 city13) (part-of place27 city13)
    (part-of place41 city13) (part-of place55 city13) (part-of place69 city13)
    (at truck13 place55) (part-of airport14 city14) (part-of place14 city14)
    (part-of place28 city14) (part-of place42 city14) (part-of place56 city14)
    (part-of place70 city14) (at truck14 place70) (at plane1 airport7) (at plane2 airport4)
    (at plane3 airport11) (at plane4 airport5) (at plane5 airport6) (at plane6 airport10)
    (at plane7 airport14) (at plane8 airport11) (at parcel1 place29) (at parcel2 place56)
    (at parcel3 place7) (at parcel4 place6) (at parcel5 place45) (at parcel6 place69)
    (at parcel7 place26) (at parcel8 place48) (at parcel9 place44) (at parcel10 place25)
    (at parcel11 place8) (at parcel12 place31) (at parcel13 place61) (at parcel14 place34)
    (at parcel15 place53) (at parcel16 place13) (at parcel17 airport13) (at parcel18 place52)
    (at parcel19 place14) (at parcel20 place23) (at parcel21 airport5) (at parcel22 place37)
    (at parcel23 place39) (at parcel24 place23) (at parcel25 place1) (at parcel26 place54)
    (at parcel27 place70) (at parcel28 place29) (at parcel29 place19) (at parcel30 place46)
    (at parcel31 place62) (at parcel32 place24) (at parcel33 place21) (at parcel34 airport12)
    (at parcel35 place37) (at parcel36 place61) (at parcel37 place23) (at parcel38 place15)
    (at parcel39 place27) (at parcel40 airport9) (at parcel41 place17) (at parcel42 place64)
    (at parcel43 place21) (at parcel44 airport10) (at parcel45 place39) (at parcel46 place68)
    (at parcel47 place15) (at parcel48 place44) (at parcel49 place62) (at parcel50 place22)
    (at parcel51 place21) (at parcel52 place7) (at parcel53 place24) (at parcel54 place27)
    (at parcel55 place2) (at parcel56 airport8) (at parcel57 place51) (at parcel58 airport13)
    (at parcel59 place9) (at parcel60 place5))
  (:goal (and
    (at parcel1 place3) (at parcel2 place55) (at parcel3 airport14) (at parcel4 place69)
    (at parcel5 place24) (at parcel6 place9) (at parcel7 place42) (at parcel8 airport1)
    (at parcel9 place70) (at parcel10 airport8) (at parcel11 place27) (at parcel12 place67)
    (at parcel13 place51) (at parcel14 place57) (at parcel15 place56) (at parcel16 place1)
    (at parcel17 place3) (at parcel18 place64) (at parcel19 place35) (at parcel20 place47)
    (at parcel21 place6) (at parcel22 airport3) (at parcel23 place7) (at parcel24 place60)
    (at parcel25 place62) (at parcel26 place22) (at parcel27 place49) (at parcel28 place17)
    (at parcel29 airport13) (at parcel30 place47) (at parcel31 place66) (at parcel32 place3)
    (at parcel33 place53) (at parcel34 place10) (at parcel35 place49) (at parcel36 place57)
    (at parcel37 place14) (at parcel38 place21) (at parcel39 place54) (at parcel40 place52)
    (at parcel41 place16) (at parcel42 place68) (at parcel43 airport2) (at parcel44 airport5)
    (at parcel45 place43) (at parcel46 place27) (at parcel47 place56) (at parcel48 place10)
    (at parcel49 place19) (at parcel50 airport12) (at parcel51 place2) (at parcel52 place46)
    (at parcel53 place28) (at parcel54 airport14) (at parcel55 place13) (at parcel56 place2)
    (at parcel57 place17) (at parcel58 place15) (at parcel59 airport12) (at parcel60 place38))))
