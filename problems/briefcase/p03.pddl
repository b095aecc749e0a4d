; scripts/generate.py briefcase 7 --seed 1
(define (problem briefcase-7-1)
  (:domain briefcase)
  (:objects
    place1 place2 place3 place4 place5 - place
    item1 item2 item3 item4 item5 item6 item7 - item)
  (:init
    (case-at place1) (at item1 place2) (at item2 place4) (at item3 place4) (at item4 place3)
    (at item5 place5) (at item6 place2) (at item7 place3))
  (:goal (and
    (case-at place1) (at item1 place4) (at item2 place3) (at item3 place1) (at item4 place1)
    (at item5 place1) (at item6 place5) (at item7 place1))))
