; Logistics: trucks carry parcels within a city, and planes carry them between airports.
; Vehicles hold any number of parcels, so plans are highly parallel.
(define (domain logistics)
  (:requirements :strips :typing :equality :negative-preconditions)
  (:types
    city place movable - object
    airport - place
    parcel vehicle - movable
    truck plane - vehicle)
  (:predicates
    (at ?m - movable ?p - place)
    (aboard ?x - parcel ?v - vehicle)
    (part-of ?p - place ?c - city))

  (:action load
    :parameters (?x - parcel ?v - vehicle ?p - place)
    :precondition (and (at ?x ?p) (at ?v ?p))
    :effect (and (aboard ?x ?v) (not (at ?x ?p))))

  (:action unload
    :parameters (?x - parcel ?v - vehicle ?p - place)
    :precondition (and (aboard ?x ?v) (at ?v ?p))
    :effect (and (at ?x ?p) (not (aboard ?x ?v))))

  (:action drive
    :parameters (?t - truck ?from ?to - place ?c - city)
    :precondition (and (at ?t ?from) (part-of ?from ?c) (part-of ?to ?c) (not (= ?from ?to)))
    :effect (and (at ?t ?to) (not (at ?t ?from))))

  (:action fly
    :parameters (?p - plane ?from ?to - airport)
    :precondition (and (at ?p ?from) (not (= ?from ?to)))
    :effect (and (at ?p ?to) (not (at ?p ?from)))))
