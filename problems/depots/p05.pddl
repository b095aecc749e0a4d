; scripts/generate.py depots 24 --seed 1
(define (problem depots-24-1)
  (:domain depots)
  (:objects
    site1 site2 site3 site4 site5 site6 - site
    truck1 truck2 truck3 truck4 truck5 truck6 truck7 - truck
    crane1 crane2 crane3 crane4 crane5 crane6 - crane
    pallet1 pallet2 pallet3 pallet4 pallet5 pallet6 pallet7 pallet8 pallet9 pallet10 pallet11
    pallet12 - pallet
    crate1 crate2 crate3 crate4 crate5 crate6 crate7 crate8 crate9 crate10 crate11 crate12
    crate13 crate14 crate15 crate16 crate17 crate18 crate19 crate20 crate21 crate22 crate23
    crate24 - crate)
  (:init
    (at truck1 site6) (at truck2 site2) (at truck3 site5) (at truck4 site4) (at truck5 site6)
    (at truck6 site5) (at truck7 site1) (at crane1 site1) (idle crane1) (at crane2 site2)
    (idle crane2) (at crane3 site3) (idle crane3) (at crane4 site4) (idle crane4)
    (at crane5 site5) (idle crane5) (at crane6 site6) (idle crane6) (at pallet1 site1)
    (at crate23 site1) (at crate19 site1) (on crate23 pallet1) (on crate19 crate23)
    (clear crate19) (at pallet2 site2) (at crate22 site2) (at crate14 site2) (at crate13 site2)
    (at crate20 site2) (on crate22 pallet2) (on crate14 crate22) (on crate13 crate14)
    (on crate20 crate13) (clear crate20) (at pallet3 site3) (at crate6 site3) (at crate16 site3)
    (at crate3 site3) (on crate6 pallet3) (on crate16 crate6) (on crate3 crate16) (clear crate3)
    (at pallet4 site4) (at crate11 site4) (at crate2 site4) (on crate11 pallet4)
    (on crate2 crate11) (clear crate2) (at pallet5 site5) (at crate5 site5) (on crate5 pallet5)
    (clear crate5) (at pallet6 site6) (at crate4 site6) (on crate4 pallet6) (clear crate4)
    (at pallet7 site1) (at crate24 site1) (at crate17 site1) (at crate18 site1)
    (on crate24 pallet7) (on crate17 crate24) (on crate18 crate17) (clear crate18)
    (at pallet8 site2) (at crate8 site2) (at crate21 site2) (on crate8 pallet8)
    (on crate21 crate8) (clear crate21) (at pallet9 site3) (at crate1 site3) (at crate9 site3)
    (on crate1 pallet9) (on crate9 crate1) (clear crate9) (at pallet10 site4) (at crate15 site4)
    (on crate15 pallet10) (clear crate15) (at pallet11 site5) (at crate7 site5)
    (on crate7 pallet11) (clear crate7) (at pallet12 site6) (at crate10 site6)
    (at crate12 site6) (on crate10 pallet12) (on crate12 crate10) (clear crate12))
  (:goal (and
    (on crate15 pallet1) (on crate8 pallet2) (on crate22 crate8) (on crate17 pallet3)
    (on crate5 crate17) (on crate2 crate5) (on crate3 crate2) (on crate21 pallet4)
    (on crate19 crate21) (on crate12 crate19) (on crate11 pallet5) (on crate4 crate11)
    (on crate1 crate4) (on crate13 pallet6) (on crate23 pallet7) (on crate9 pallet8)
    (on crate7 pallet9) (on crate18 pallet10) (on crate10 pallet11) (on crate24 crate10)
    (on crate6 crate24) (on crate20 crate6) (on crate14 crate20) (on crate16 pallet12))))
