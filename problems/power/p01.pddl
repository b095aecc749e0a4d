; scripts/generate.py power 2 --seed 1
(define (problem power-2-1)
  (:domain power)
  (:objects
    station1 station2 station3 - station)
  (:init
    (generator station1) (crew-at station1) (line station1 station2) (closed station1 station2)
    (line station2 station3) (closed station2 station3) (faulty station2))
  (:goal (and
    (forall (?s - station) (and (live ?s) (not (faulty ?s)))))))
