; scripts/generate.py satellite 2 --seed 1
(define (problem satellite-2-1)
  (:domain satellite)
  (:objects
    satellite1 - satellite
    band1 band2 - band
    star1 star2 star3 star4 - star
    camera1 camera2 - camera)
  (:init
    (facing satellite1 star1) (spare-power satellite1) (carries satellite1 camera1)
    (reference camera1 star2) (senses camera1 band1) (carries satellite1 camera2)
    (reference camera2 star1) (senses camera2 band2))
  (:goal (and
    (pictured star4 band1) (pictured star3 band1))))
