; scripts/generate.py power 5 --seed 1
(define (problem power-5-1)
  (:domain power)
  (:objects
    station1 station2 station3 station4 station5 station6 - station)
  (:init
    (generator station1) (crew-at station1) (line station1 station2) (closed station1 station2)
    (line station1 station3) (closed station1 station3) (line station3 station4)
    (closed station3 station4) (line station4 station5) (closed station4 station5)
    (line station4 station6) (closed station4 station6) (faulty station4) (faulty station5))
  (:goal (and
    (forall (?s - station) (and (live ?s) (not (faulty ?s)))))))
