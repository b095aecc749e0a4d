; scripts/generate.py depots 12 --seed 1
(define (problem depots-12-1)
  (:domain depots)
  (:objects
    site1 site2 site3 site4 - site
    truck1 truck2 truck3 truck4 - truck
    crane1 crane2 crane3 crane4 - crane
    pallet1 pallet2 pallet3 pallet4 pallet5 pallet6 pallet7 - pallet
    crate1 crate2 crate3 crate4 crate5 crate6 crate7 crate8 crate9 crate10 crate11 crate12
    - crate)
  (:init
    (at truck1 site2) (at truck2 site3) (at truck3 site1) (at truck4 site2) (at crane1 site1)
    (idle crane1) (at crane2 site2) (idle crane2) (at crane3 site3) (idle crane3)
    (at crane4 site4) (idle crane4) (at pallet1 site1) (at crate12 site1) (at crate9 site1)
    (at crate4 site1) (at crate1 site1) (on crate12 pallet1) (on crate9 crate12)
    (on crate4 crate9) (on crate1 crate4) (clear crate1) (at pallet2 site2) (at crate7 site2)
    (on crate7 pallet2) (clear crate7) (at pallet3 site3) (at crate8 site3) (on crate8 pallet3)
    (clear crate8) (at pallet4 site4) (at crate2 site4) (at crate5 site4) (on crate2 pallet4)
    (on crate5 crate2) (clear crate5) (at pallet5 site1) (at crate10 site1) (on crate10 pallet5)
    (clear crate10) (at pallet6 site2) (clear pallet6) (at pallet7 site3) (at crate3 site3)
    (at crate11 site3) (at crate6 site3) (on crate3 pallet7) (on crate11 crate3)
    (on crate6 crate11) (clear crate6))
  (:goal (and
    (on crate10 pallet1) (on crate6 pallet2) (on crate2 pallet3) (on crate7 crate2)
    (on crate9 pallet4) (on crate11 pallet5) (on crate4 crate11) (on crate1 crate4)
    (on crate5 crate1) (on crate8 crate5) (on crate3 pallet6) (on crate12 crate3))))
