; scripts/generate.py satellite 40 --seed 1
(define (problem satellite-40-1)
  (:domain satellite)
  (:objects
    satellite1 satellite2 satellite3 satellite4 satellite5 satellite6 satellite7 satellite8
    satellite9 - satellite
    band1 band2 band3 band4 band5 band6 - band
    star1 star2 star3 star4 star5 star6 star7 star8 star9 star10 star11 star12 star13 star14
    star15 star16 star17 star18 star19 star20 star21 star22 star23 star24 star25 star26 star27
    star28 star29 star30 star31 star32 star33 star34 star35 star36 star37 star38 star39 star40
    star41 star42 - star
    camera1 camera2 camera3 camera4 camera5 camera6 camera7 camera8 camera9 camera10 camera11
    camera12 camera13 camera14 camera15 camera16 camera17 camera18 - camera)
  (:init
    (facing satellite1 star25) (spare-power satellite1) (facing satellite2 star38)
    (spare-power satellite2) (facing satellite3 star40) (spare-power satellite3)
    (facing satellite4 star35) (spare-power satellite4) (facing satellite5 star20)
    (spare-power satellite5) (facing satellite6 star42) (spare-power satellite6)
    (facing satellite7 star35) (spare-power satellite7) (facing satellite8 star37)
    (spare-power satellite8) (facing satellite9 star5) (spare-power satellite9)
    (carries satellite1 camera1) (reference camera1 star18) (senses camera1 band1)
    (senses camera1 band4) (carries satellite1 camera2) (reference camera2 star37)
    (senses camera2 band2) (senses camera2 band4) (carries satellite2 camera3)
    (reference camera3 star8) (senses camera3 band3) (senses camera3 band5)
    (carries satellite2 camera4) (reference camera4 star13) (senses camera4 band3)
    (senses camera4 band4) (carries satellite3 camera5) (reference camera5 star32)
    (senses camera5 band3) (senses camera5 band5) (carries satellite3 camera6)
    (reference camera6 star18) (senses camera6 band6) (carries satellite4 camera7)
    (reference camera7 star9) (senses camera7 band1) (carries satellite4 camera8)
    (reference camera8 star38) (senses camera8 band2) (senses camera8 band5)
    (carries satellite5 camera9) (reference camera9 star27) (senses camera9 band1)
    (senses camera9 band3) (carries satellite5 camera10) (reference camera10 star23)
    (senses camera10 band4) (carries satellite6 camera11) (reference camera11 star20)
    (senses camera11 band5) (senses camera11 band6) (carries satellite6 camera12)
    (reference camera12 star39) (senses camera12 band4) (senses camera12 band6)
    (carries satellite7 camera13) (reference camera13 star34) (senses camera13 band1)
    (senses camera13 band5) (carries satellite7 camera14) (reference camera14 star39)
    (senses camera14 band1) (senses camera14 band2) (carries satellite8 camera15)
    (reference camera15 star30) (senses camera15 band3) (senses camera15 band5)
    (carries satellite8 camera16) (reference camera16 star23) (senses camera16 band1)
    (senses camera16 band4) (carries satellite9 camera17) (reference camera17 star10)
    (senses camera17 band5) (senses camera17 band6) (carries satellite9 camera18)
    (reference camera18 star33) (senses camera18 band2) (senses camera18 band6))
  (:goal (and
    (pictured star28 band1) (pictured star8 band1) (pictured star5 band2)
    (pictured star16 band5) (pictured star27 band2) (pictured star12 band6)
    (pictured star10 band1) (pictured star41 band3) (pictured star40 band5)
    (pictured star31 band2) (pictured star36 band5) (pictured star26 band1)
    (pictured star24 band3) (pictured star9 band5) (pictured star23 band1)
    (pictured star39 band5) (pictured star13 band1) (pictured star17 band4)
    (pictured star11 band5) (pictured star35 band2) (pictured star20 band5)
    (pictured star2 band6) (pictured star6 band6) (pictured star33 band5)
    (pictured star34 band2) (pictured star22 band2) (pictured star1 band3)
    (pictured star37 band2) (pictured star18 band4) (pictured star42 band6)
    (pictured star38 band3) (pictured star25 band6) (pictured star32 band2)
    (pictured star3 band3) (pictured star15 band3) (pictured star21 band4)
    (pictured star7 band6) (pictured star14 band2) (pictured star30 band4)
    (pictured star29 band3))))
