; scripts/generate.py depots 4 --seed 1
(define (problem depots-4-1)
  (:domain depots)
  (:objects
    site1 site2 - site
    truck1 truck2 - truck
    crane1 crane2 - crane
    pallet1 pallet2 pallet3 - pallet
    crate1 crate2 crate3 crate4 - crate)
  (:init
    (at truck1 site2) (at truck2 site2) (at crane1 site1) (idle crane1) (at crane2 site2)
    (idle crane2) (at pallet1 site1) (at crate1 site1) (on crate1 pallet1) (clear crate1)
    (at pallet2 site2) (at crate2 site2) (at crate4 site2) (on crate2 pallet2)
    (on crate4 crate2) (clear crate4) (at pallet3 site1) (at crate3 site1) (on crate3 pallet3)
    (clear crate3))
  (:goal (and
    (on crate3 pallet1) (on crate1 pallet2) (on crate4 pallet3) (on crate2 crate4))))
