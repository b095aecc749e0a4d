; scripts/generate.py transport 4 --seed 1
(define (problem transport-4-1)
  (:domain transport)
  (:objects
    town1 town2 town3 town4 town5 town6 - town
    none one two three - amount
    van1 van2 - van
    parcel1 parcel2 parcel3 parcel4 - parcel)
  (:init
    (= (total-cost) 0) (road town1 town2) (= (distance town1 town2) 14) (road town2 town1)
    (= (distance town2 town1) 14) (road town2 town3) (= (distance town2 town3) 41)
    (road town3 town2) (= (distance town3 town2) 41) (road town1 town4)
    (= (distance town1 town4) 22) (road town4 town1) (= (distance town4 town1) 22)
    (road town4 town5) (= (distance town4 town5) 13) (road town5 town4)
    (= (distance town5 town4) 13) (road town1 town6) (= (distance town1 town6) 35)
    (road town6 town1) (= (distance town6 town1) 35) (road town1 town5)
    (= (distance town1 town5) 34) (road town5 town1) (= (distance town5 town1) 34)
    (road town4 town2) (= (distance town4 town2) 24) (road town2 town4)
    (= (distance town2 town4) 24) (road town3 town6) (= (distance town3 town6) 34)
    (road town6 town3) (= (distance town6 town3) 34) (one-less none one) (one-less one two)
    (one-less two three) (at van1 town4) (room van1 three) (at van2 town4) (room van2 three)
    (at parcel1 town1) (at parcel2 town4) (at parcel3 town5) (at parcel4 town6))
  (:goal (and
    (at parcel1 town5) (at parcel2 town2) (at parcel3 town1) (at parcel4 town4)))
  (:metric minimize (total-cost)))
