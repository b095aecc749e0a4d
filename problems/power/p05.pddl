; scripts/generate.py power 28 --seed 1
(define (problem power-28-1)
  (:domain power)
  (:objects
    station1 station2 station3 station4 station5 station6 station7 station8 station9 station10
    station11 station12 station13 station14 station15 station16 station17 station18 station19
    station20 station21 station22 station23 station24 station25 station26 station27 station28
    station29 - station)
  (:init
    (generator station1) (crew-at station1) (line station1 station2) (closed station1 station2)
    (line station2 station3) (closed station2 station3) (line station2 station4)
    (line station3 station5) (line station1 station6) (closed station1 station6)
    (line station6 station7) (closed station6 station7) (line station6 station8)
    (closed station6 station8) (line station1 station9) (line station9 station10)
    (closed station9 station10) (line station4 station11) (closed station4 station11)
    (line station1 station12) (line station1 station13) (closed station1 station13)
    (line station5 station14) (closed station5 station14) (line station9 station15)
    (line station5 station16) (closed station5 station16) (line station5 station17)
    (closed station5 station17) (line station6 station18) (line station13 station19)
    (closed station13 station19) (line station14 station20) (closed station14 station20)
    (line station8 station21) (closed station8 station21) (line station4 station22)
    (line station7 station23) (closed station7 station23) (line station1 station24)
    (closed station1 station24) (line station15 station25) (closed station15 station25)
    (line station19 station26) (closed station19 station26) (line station20 station27)
    (closed station20 station27) (line station24 station28) (line station10 station29)
    (line station17 station10) (closed station17 station10) (line station27 station6)
    (closed station27 station6) (line station29 station2) (line station20 station17)
    (closed station20 station17) (line station11 station2) (line station13 station10)
    (closed station13 station10) (line station12 station16) (closed station12 station16)
    (line station12 station23) (closed station12 station23) (line station24 station7)
    (line station4 station16) (closed station4 station16) (line station26 station21)
    (line station21 station3) (closed station21 station3) (faulty station13) (faulty station29)
    (faulty station26) (faulty station3) (faulty station25) (faulty station8) (faulty station16)
    (faulty station10))
  (:goal (and
    (forall (?s - station) (and (live ?s) (not (faulty ?s)))))))
