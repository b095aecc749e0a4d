; scripts/generate.py briefcase 12 --seed 1
(define (problem briefcase-12-1)
  (:domain briefcase)
  (:objects
    place1 place2 place3 place4 place5 place6 place7 place8 - place
    item1 item2 item3 item4 item5 item6 item7 item8 item9 item10 item11 item12 - item)
  (:init
    (case-at place1) (at item1 place7) (at item2 place4) (at item3 place3) (at item4 place3)
    (at item5 place8) (at item6 place6) (at item7 place4) (at item8 place8) (at item9 place5)
    (at item10 place2) (at item11 place2) (at item12 place4))
  (:goal (and
    (case-at place1) (at item1 place4) (at item2 place6) (at item3 place7) (at item4 place5)
    (at item5 place2) (at item6 place3) (at item7 place6) (at item8 place3) (at item9 place1)
    (at item10 place8) (at item11 place7) (at item12 place1))))
