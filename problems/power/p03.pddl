; scripts/generate.py power 8 --seed 1
(define (problem power-8-1)
  (:domain power)
  (:objects
    station1 station2 station3 station4 station5 station6 station7 station8 station9 - station)
  (:init
    (generator station1) (crew-at station1) (line station1 station2) (line station2 station3)
    (line station1 station4) (line station3 station5) (line station4 station6)
    (line station2 station7) (line station5 station8) (closed station5 station8)
    (line station1 station9) (closed station1 station9) (line station2 station8)
    (line station6 station2) (closed station6 station2) (line station9 station2)
    (closed station9 station2) (faulty station7) (faulty station2) (faulty station9))
  (:goal (and
    (forall (?s - station) (and (live ?s) (not (faulty ?s)))))))
