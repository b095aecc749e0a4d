; scripts/generate.py transport 7 --seed 1
(define (problem transport-7-1)
  (:domain transport)
  (:objects
    town1 town2 town3 town4 town5 town6 town7 town8 town9 - town
    none one two three - amount
    van1 van2 - van
    parcel1 parcel2 parcel3 parcel4 parcel5 parcel6 parcel7 - parcel)
  (:init
    (= (total-cost) 0) (road town1 town2) (= (distance town1 town2) 47) (road town2 town1)
    (= (distance town2 town1) 47) (road town2 town3) (= (distance town2 town3) 36)
    (road town3 town2) (= (distance town3 town2) 36) (road town2 town4)
    (= (distance town2 town4) 17) (road town4 town2) (= (distance town4 town2) 17)
    (road town4 town5) (= (distance town4 town5) 41) (road town5 town4)
    (= (distance town5 town4) 41) (road town1 town6) (= (distance town1 town6) 49)
    (road town6 town1) (= (distance town6 town1) 49) (road town2 town7)
    (= (distance town2 town7) 49) (road town7 town2) (= (distance town7 town2) 49)
    (road town3 town8) (= (distance town3 town8) 23) (road town8 town3)
    (= (distance town8 town3) 23) (road town1 town9) (= (distance town1 town9) 10)
    (road town9 town1) (= (distance town9 town1) 10) (road town2 town9)
    (= (distance town2 town9) 35) (road town9 town2) (= (distance town9 town2) 35)
    (road town7 town9) (= (distance town7 town9) 34) (road town9 town7)
    (= (distance town9 town7) 34) (road town8 town4) (= (distance town8 town4) 41)
    (road town4 town8) (= (distance town4 town8) 41) (road town5 town9)
    (= (distance town5 town9) 16) (road town9 town5) (= (distance town9 town5) 16)
    (road town9 town4) (= (distance town9 town4) 47) (road town4 town9)
    (= (distance town4 town9) 47) (one-less none one) (one-less one two) (one-less two three)
    (at van1 town8) (room van1 two) (at van2 town2) (room van2 two) (at parcel1 town9)
    (at parcel2 town2) (at parcel3 town9) (at parcel4 town1) (at parcel5 town2)
    (at parcel6 town6) (at parcel7 town8))
  (:goal (and
    (at parcel1 town5) (at parcel2 town3) (at parcel3 town2) (at parcel4 town2)
    (at parcel5 town6) (at parcel6 town2) (at parcel7 town3)))
  (:metric minimize (total-cost)))
