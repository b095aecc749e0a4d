; Power grid, with derived predicates: a station is live if closed lines join it to a generator.
; A faulty station can be repaired only while it is dead, and in the end all must be live.
(define (domain power)
  (:requirements :adl :derived-predicates)
  (:types station)
  (:predicates
    (generator ?s - station)
    (line ?a ?b - station)
    (closed ?a ?b - station)
    (faulty ?s - station)
    (crew-at ?s - station)
    (live ?s - station)
    (safe ?s - station))

  (:derived (live ?s - station)
    (or (generator ?s)
        (exists (?other - station)
          (and (live ?other) (or (closed ?other ?s) (closed ?s ?other))))))

  (:derived (safe ?s - station)
    (not (live ?s)))

  (:action go
    :parameters (?from ?to - station)
    :precondition (and (crew-at ?from) (or (line ?from ?to) (line ?to ?from)))
    :effect (and (crew-at ?to) (not (crew-at ?from))))

  (:action close-line
    :parameters (?a ?b - station)
    :precondition (and (line ?a ?b) (not (closed ?a ?b)) (or (crew-at ?a) (crew-at ?b)))
    :effect (closed ?a ?b))

  (:action open-line
    :parameters (?a ?b - station)
    :precondition (and (closed ?a ?b) (or (crew-at ?a) (crew-at ?b)))
    :effect (not (closed ?a ?b)))

  (:action repair
    :parameters (?s - station)
    :precondition (and (crew-at ?s) (faulty ?s) (safe ?s))
    :effect (not (faulty ?s))))
