; scripts/generate.py satellite 10 --seed 1
(define (problem satellite-10-1)
  (:domain satellite)
  (:objects
    satellite1 satellite2 satellite3 - satellite
    band1 band2 band3 - band
    star1 star2 star3 star4 star5 star6 star7 star8 star9 star10 star11 star12 - star
    camera1 camera2 camera3 camera4 camera5 camera6 - camera)
  (:init
    (facing satellite1 star5) (spare-power satellite1) (facing satellite2 star9)
    (spare-power satellite2) (facing satellite3 star4) (spare-power satellite3)
    (carries satellite1 camera1) (reference camera1 star6) (senses camera1 band1)
    (senses camera1 band3) (carries satellite1 camera2) (reference camera2 star2)
    (senses camera2 band2) (senses camera2 band3) (carries satellite2 camera3)
    (reference camera3 star1) (senses camera3 band2) (senses camera3 band3)
    (carries satellite2 camera4) (reference camera4 star3) (senses camera4 band1)
    (senses camera4 band3) (carries satellite3 camera5) (reference camera5 star1)
    (senses camera5 band1) (senses camera5 band2) (carries satellite3 camera6)
    (reference camera6 star11) (senses camera6 band1) (senses camera6 band3))
  (:goal (and
    (pictured star7 band3) (pictured star9 band1) (pictured star3 band1) (pictured star4 band2)
    (pictured star8 band3) (pictured star10 band1) (pictured star1 band1) (pictured star2 band3)
    (pictured star12 band3) (pictured star11 band2))))
