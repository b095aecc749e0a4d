; scripts/generate.py ferry 24 --seed 1
(define (problem ferry-24-1)
  (:domain ferry)
  (:objects
    harbour1 harbour2 harbour3 harbour4 harbour5 harbour6 harbour7 harbour8 harbour9 harbour10
    - harbour
    car1 car2 car3 car4 car5 car6 car7 car8 car9 car10 car11 car12 car13 car14 car15 car16 car17
    car18 car19 car20 car21 car22 car23 car24 - car)
  (:init
    (moored harbour2) (parked car1 harbour8) (parked car2 harbour3) (parked car3 harbour3)
    (parked car4 harbour8) (parked car5 harbour9) (parked car6 harbour4) (parked car7 harbour4)
    (parked car8 harbour3) (parked car9 harbour2) (parked car10 harbour7)
    (parked car11 harbour1) (parked car12 harbour1) (parked car13 harbour3)
    (parked car14 harbour10) (parked car15 harbour1) (parked car16 harbour6)
    (parked car17 harbour1) (parked car18 harbour7) (parked car19 harbour5)
    (parked car20 harbour1) (parked car21 harbour8) (parked car22 harbour6)
    (parked car23 harbour10) (parked car24 harbour4))
  (:goal (and
    (parked car1 harbour1) (parked car2 harbour5) (parked car3 harbour7) (parked car4 harbour6)
    (parked car5 harbour6) (parked car6 harbour3) (parked car7 harbour2) (parked car8 harbour8)
    (parked car9 harbour6) (parked car10 harbour9) (parked car11 harbour4)
    (parked car12 harbour4) (parked car13 harbour4) (parked car14 harbour7)
    (parked car15 harbour8) (parked car16 harbour7) (parked car17 harbour7)
    (parked car18 harbour6) (parked car19 harbour9) (parked car20 harbour10)
    (parked car21 harbour4) (parked car22 harbour1) (parked car23 harbour7)
    (parked car24 harbour1))))
