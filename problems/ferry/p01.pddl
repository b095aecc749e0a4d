; scripts/generate.py ferry 2 --seed 1
(define (problem ferry-2-1)
  (:domain ferry)
  (:objects
    harbour1 harbour2 - harbour
    car1 car2 - car)
  (:init
    (moored harbour2) (parked car1 harbour1) (parked car2 harbour1))
  (:goal (and
    (parked car1 harbour2) (parked car2 harbour2))))
