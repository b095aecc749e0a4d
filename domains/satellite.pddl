; Satellite: each satellite can power one camera at a time. A camera must be calibrated on its
; reference star after it is switched on, and takes pictures only in its own bands.
(define (domain satellite)
  (:requirements :strips :typing :equality :negative-preconditions)
  (:types satellite camera band star)
  (:predicates
    (carries ?s - satellite ?c - camera)
    (senses ?c - camera ?b - band)
    (reference ?c - camera ?x - star)
    (facing ?s - satellite ?x - star)
    (spare-power ?s - satellite)
    (powered ?c - camera)
    (calibrated ?c - camera)
    (pictured ?x - star ?b - band))

  (:action turn
    :parameters (?s - satellite ?from ?to - star)
    :precondition (and (facing ?s ?from) (not (= ?from ?to)))
    :effect (and (facing ?s ?to) (not (facing ?s ?from))))

  (:action switch-on
    :parameters (?s - satellite ?c - camera)
    :precondition (and (carries ?s ?c) (spare-power ?s))
    :effect (and (powered ?c) (not (spare-power ?s))))

  (:action switch-off
    :parameters (?s - satellite ?c - camera)
    :precondition (and (carries ?s ?c) (powered ?c))
    :effect (and (spare-power ?s) (not (powered ?c)) (not (calibrated ?c))))

  (:action calibrate
    :parameters (?s - satellite ?c - camera ?x - star)
    :precondition (and (carries ?s ?c) (powered ?c) (reference ?c ?x) (facing ?s ?x))
    :effect (calibrated ?c))

  (:action shoot
    :parameters (?s - satellite ?c - camera ?x - star ?b - band)
    :precondition (and (carries ?s ?c) (calibrated ?c) (senses ?c ?b) (facing ?s ?x))
    :effect (pictured ?x ?b)))
