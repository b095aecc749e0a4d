; scripts/generate.py ferry 6 --seed 1
(define (problem ferry-6-1)
  (:domain ferry)
  (:objects
    harbour1 harbour2 harbour3 harbour4 - harbour
    car1 car2 car3 car4 car5 car6 - car)
  (:init
    (moored harbour2) (parked car1 harbour3) (parked car2 harbour4) (parked car3 harbour2)
    (parked car4 harbour1) (parked car5 harbour2) (parked car6 harbour1))
  (:goal (and
    (parked car1 harbour4) (parked car2 harbour1) (parked car3 harbour1) (parked car4 harbour2)
    (parked car5 harbour3) (parked car6 harbour3))))
