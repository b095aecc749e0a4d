; scripts/generate.py briefcase 2 --seed 1
(define (problem briefcase-2-1)
  (:domain briefcase)
  (:objects
    place1 place2 place3 - place
    item1 item2 - item)
  (:init
    (case-at place1) (at item1 place2) (at item2 place3))
  (:goal (and
    (case-at place1) (at item1 place1) (at item2 place2))))
