; scripts/generate.py ferry 4 --seed 1
(define (problem ferry-4-1)
  (:domain ferry)
  (:objects
    harbour1 harbour2 harbour3 - harbour
    car1 car2 car3 car4 - car)
  (:init
    (moored harbour2) (parked car1 harbour1) (parked car2 harbour3) (parked car3 harbour1)
    (parked car4 harbour3))
  (:goal (and
    (parked car1 harbour2) (parked car2 harbour1) (parked car3 harbour2) (parked car4 harbour1))))
