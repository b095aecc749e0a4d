; scripts/generate.py depots 2 --seed 1
(define (problem depots-2-1)
  (:domain depots)
  (:objects
    site1 site2 - site
    truck1 - truck
    crane1 crane2 - crane
    pallet1 pallet2 - pallet
    crate1 crate2 - crate)
  (:init
    (at truck1 site1) (at crane1 site1) (idle crane1) (at crane2 site2) (idle crane2)
    (at pallet1 site1) (clear pallet1) (at pallet2 site2) (at crate1 site2) (at crate2 site2)
    (on crate1 pallet2) (on crate2 crate1) (clear crate2))
  (:goal (and
    (on crate2 pallet1) (on crate1 pallet2))))
