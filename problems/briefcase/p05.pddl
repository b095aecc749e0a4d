; scripts/generate.py briefcase 24 --seed 1
(define (problem briefcase-24-1)
  (:domain briefcase)
  (:objects
    place1 place2 place3 place4 place5 place6 place7 place8 place9 place10 place11 place12
    place13 place14 - place
    item1 item2 item3 item4 item5 item6 item7 item8 item9 item10 item11 item12 item13 item14
    item15 item16 item17 item18 item19 item20 item21 item22 item23 item24 - item)
  (:init
    (case-at place1) (at item1 place12) (at item2 place7) (at item3 place9) (at item4 place8)
    (at item5 place3) (at item6 place4) (at item7 place8) (at item8 place10) (at item9 place5)
    (at item10 place5) (at item11 place7) (at item12 place1) (at item13 place14)
    (at item14 place2) (at item15 place6) (at item16 place5) (at item17 place11)
    (at item18 place11) (at item19 place5) (at item20 place7) (at item21 place5)
    (at item22 place2) (at item23 place13) (at item24 place14))
  (:goal (and
    (case-at place1) (at item1 place14) (at item2 place14) (at item3 place4) (at item4 place12)
    (at item5 place8) (at item6 place5) (at item7 place10) (at item8 place4) (at item9 place13)
    (at item10 place12) (at item11 place8) (at item12 place2) (at item13 place1)
    (at item14 place8) (at item15 place12) (at item16 place7) (at item17 place12)
    (at item18 place6) (at item19 place12) (at item20 place5) (at item21 place1)
    (at item22 place11) (at item23 place14) (at item24 place6))))
