; scripts/generate.py ferry 10 --seed 1
(define (problem ferry-10-1)
  (:domain ferry)
  (:objects
    harbour1 harbour2 harbour3 harbour4 harbour5 - harbour
    car1 car2 car3 car4 car5 car6 car7 car8 car9 car10 - car)
  (:init
    (moored harbour5) (parked car1 harbour3) (parked car2 harbour1) (parked car3 harbour3)
    (parked car4 harbour3) (parked car5 harbour3) (parked car6 harbour4) (parked car7 harbour2)
    (parked car8 harbour4) (parked car9 harbour5) (parked car10 harbour2))
  (:goal (and
    (parked car1 harbour5) (parked car2 harbour4) (parked car3 harbour4) (parked car4 harbour4)
    (parked car5 harbour4) (parked car6 harbour1) (parked car7 harbour5) (parked car8 harbour2)
    (parked car9 harbour3) (parked car10 harbour4))))
