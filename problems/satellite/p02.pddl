; scripts/generate.py satellite 5 --seed 1
(define (problem satellite-5-1)
  (:domain satellite)
  (:objects
    satellite1 satellite2 - satellite
    band1 band2 - band
    star1 star2 star3 star4 star5 star6 star7 - star
    camera1 camera2 camera3 camera4 - camera)
  (:init
    (facing satellite1 star7) (spare-power satellite1) (facing satellite2 star7)
    (spare-power satellite2) (carries satellite1 camera1) (reference camera1 star2)
    (senses camera1 band1) (carries satellite1 camera2) (reference camera2 star3)
    (senses camera2 band2) (carries satellite2 camera3) (reference camera3 star7)
    (senses camera3 band1) (senses camera3 band2) (carries satellite2 camera4)
    (reference camera4 star6) (senses camera4 band1) (senses camera4 band2))
  (:goal (and
    (pictured star2 band1) (pictured star5 band2) (pictured star4 band1) (pictured star7 band1)
    (pictured star1 band2))))
