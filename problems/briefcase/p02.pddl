; scripts/generate.py briefcase 4 --seed 1
(define (problem briefcase-4-1)
  (:domain briefcase)
  (:objects
    place1 place2 place3 place4 - place
    item1 item2 item3 item4 - item)
  (:init
    (case-at place1) (at item1 place3) (at item2 place1) (at item3 place4) (at item4 place2))
  (:goal (and
    (case-at place1) (at item1 place1) (at item2 place3) (at item3 place2) (at item4 place1))))
