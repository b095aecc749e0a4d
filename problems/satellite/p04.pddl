; scripts/generate.py satellite 20 --seed 1
(define (problem satellite-20-1)
  (:domain satellite)
  (:objects
    satellite1 satellite2 satellite3 satellite4 satellite5 - satellite
    band1 band2 band3 band4 - band
    star1 star2 star3 star4 star5 star6 star7 star8 star9 star10 star11 star12 star13 star14
    star15 star16 star17 star18 star19 star20 star21 star22 - star
    camera1 camera2 camera3 camera4 camera5 camera6 camera7 camera8 camera9 camera10 - camera)
  (:init
    (facing satellite1 star1) (spare-power satellite1) (facing satellite2 star5)
    (spare-power satellite2) (facing satellite3 star14) (spare-power satellite3)
    (facing satellite4 star5) (spare-power satellite4) (facing satellite5 star7)
    (spare-power satellite5) (carries satellite1 camera1) (reference camera1 star12)
    (senses camera1 band1) (senses camera1 band4) (carries satellite1 camera2)
    (reference camera2 star15) (senses camera2 band2) (carries satellite2 camera3)
    (reference camera3 star22) (senses camera3 band2) (senses camera3 band3)
    (carries satellite2 camera4) (reference camera4 star20) (senses camera4 band1)
    (senses camera4 band4) (carries satellite3 camera5) (reference camera5 star4)
    (senses camera5 band1) (senses camera5 band3) (carries satellite3 camera6)
    (reference camera6 star8) (senses camera6 band2) (carries satellite4 camera7)
    (reference camera7 star10) (senses camera7 band2) (senses camera7 band3)
    (carries satellite4 camera8) (reference camera8 star12) (senses camera8 band2)
    (senses camera8 band4) (carries satellite5 camera9) (reference camera9 star19)
    (senses camera9 band1) (carries satellite5 camera10) (reference camera10 star14)
    (senses camera10 band2))
  (:goal (and
    (pictured star3 band3) (pictured star4 band4) (pictured star15 band2)
    (pictured star11 band3) (pictured star19 band1) (pictured star2 band3)
    (pictured star9 band4) (pictured star5 band4) (pictured star8 band3) (pictured star20 band4)
    (pictured star17 band2) (pictured star18 band4) (pictured star1 band4)
    (pictured star21 band1) (pictured star16 band3) (pictured star6 band4)
    (pictured star22 band1) (pictured star13 band4) (pictured star14 band1)
    (pictured star7 band2))))
