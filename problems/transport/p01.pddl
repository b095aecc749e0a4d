; scripts/generate.py transport 2 --seed 1
(define (problem transport-2-1)
  (:domain transport)
  (:objects
    town1 town2 town3 town4 - town
    none one two three - amount
    van1 - van
    parcel1 parcel2 - parcel)
  (:init
    (= (total-cost) 0) (road town1 town2) (= (distance town1 town2) 9) (road town2 town1)
    (= (distance town2 town1) 9) (road town1 town3) (= (distance town1 town3) 42)
    (road town3 town1) (= (distance town3 town1) 42) (road town1 town4)
    (= (distance town1 town4) 5) (road town4 town1) (= (distance town4 town1) 5)
    (road town2 town4) (= (distance town2 town4) 31) (road town4 town2)
    (= (distance town4 town2) 31) (road town4 town3) (= (distance town4 town3) 33)
    (road town3 town4) (= (distance town3 town4) 33) (one-less none one) (one-less one two)
    (one-less two three) (at van1 town4) (room van1 three) (at parcel1 town1) (at parcel2 town3))
  (:goal (and
    (at parcel1 town2) (at parcel2 town2)))
  (:metric minimize (total-cost)))
