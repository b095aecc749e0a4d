; scripts/generate.py power 14 --seed 1
(define (problem power-14-1)
  (:domain power)
  (:objects
    station1 station2 station3 station4 station5 station6 station7 station8 station9 station10
    station11 station12 station13 station14 station15 - station)
  (:init
    (generator station1) (crew-at station1) (line station1 station2) (closed station1 station2)
    (line station2 station3) (closed station2 station3) (line station1 station4)
    (line station3 station5) (closed station3 station5) (line station1 station6)
    (closed station1 station6) (line station1 station7) (line station3 station8)
    (closed station3 station8) (line station8 station9) (closed station8 station9)
    (line station2 station10) (closed station2 station10) (line station9 station11)
    (line station4 station12) (line station10 station13) (closed station10 station13)
    (line station2 station14) (line station12 station15) (line station12 station6)
    (closed station12 station6) (line station10 station8) (closed station10 station8)
    (line station12 station9) (closed station12 station9) (line station1 station8)
    (line station2 station13) (closed station2 station13) (line station2 station7)
    (faulty station8) (faulty station6) (faulty station4) (faulty station11))
  (:goal (and
    (forall (?s - station) (and (live ?s) (not (faulty ?s)))))))
