; Depots: trucks carry crates between sites, where cranes stack them on a fixed number of pallets.
(define (domain depots)
  (:requirements :strips :typing :equality :negative-preconditions)
  (:types
    site thing - object
    truck crane base - thing
    pallet crate - base)
  (:predicates
    (at ?x - thing ?s - site)
    (on ?c - crate ?b - base)
    (clear ?b - base)
    (aboard ?c - crate ?t - truck)
    (hanging ?c - crate ?k - crane)
    (idle ?k - crane))

  (:action drive
    :parameters (?t - truck ?from ?to - site)
    :precondition (and (at ?t ?from) (not (= ?from ?to)))
    :effect (and (at ?t ?to) (not (at ?t ?from))))

  (:action raise
    :parameters (?k - crane ?c - crate ?b - base ?s - site)
    :precondition (and (at ?k ?s) (idle ?k) (at ?c ?s) (on ?c ?b) (clear ?c))
    :effect (and (hanging ?c ?k) (clear ?b)
                 (not (idle ?k)) (not (at ?c ?s)) (not (on ?c ?b)) (not (clear ?c))))

  (:action lower
    :parameters (?k - crane ?c - crate ?b - base ?s - site)
    :precondition (and (at ?k ?s) (hanging ?c ?k) (at ?b ?s) (clear ?b))
    :effect (and (idle ?k) (at ?c ?s) (on ?c ?b) (clear ?c)
                 (not (hanging ?c ?k)) (not (clear ?b))))

  (:action load
    :parameters (?k - crane ?c - crate ?t - truck ?s - site)
    :precondition (and (at ?k ?s) (hanging ?c ?k) (at ?t ?s))
    :effect (and (aboard ?c ?t) (idle ?k) (not (hanging ?c ?k))))

  (:action unload
    :parameters (?k - crane ?c - crate ?t - truck ?s - site)
    :precondition (and (at ?k ?s) (idle ?k) (at ?t ?s) (aboard ?c ?t))
    :effect (and (hanging ?c ?k) (not (aboard ?c ?t)) (not (idle ?k)))))
