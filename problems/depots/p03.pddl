; scripts/generate.py depots 8 --seed 1
(define (problem depots-8-1)
  (:domain depots)
  (:objects
    site1 site2 site3 - site
    truck1 truck2 truck3 - truck
    crane1 crane2 crane3 - crane
    pallet1 pallet2 pallet3 pallet4 pallet5 - pallet
    crate1 crate2 crate3 crate4 crate5 crate6 crate7 crate8 - crate)
  (:init
    (at truck1 site1) (at truck2 site1) (at truck3 site1) (at crane1 site1) (idle crane1)
    (at crane2 site2) (idle crane2) (at crane3 site3) (idle crane3) (at pallet1 site1)
    (at crate2 site1) (on crate2 pallet1) (clear crate2) (at pallet2 site2) (at crate1 site2)
    (at crate8 site2) (at crate4 site2) (on crate1 pallet2) (on crate8 crate1)
    (on crate4 crate8) (clear crate4) (at pallet3 site3) (at crate5 site3) (on crate5 pallet3)
    (clear crate5) (at pallet4 site1) (at crate3 site1) (at crate7 site1) (at crate6 site1)
    (on crate3 pallet4) (on crate7 crate3) (on crate6 crate7) (clear crate6) (at pallet5 site2)
    (clear pallet5))
  (:goal (and
    (on crate1 pallet1) (on crate8 crate1) (on crate3 crate8) (on crate6 crate3)
    (on crate7 pallet2) (on crate4 pallet3) (on crate2 pallet4) (on crate5 pallet5))))
