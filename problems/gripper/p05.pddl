; scripts/generate.py gripper 40 --seed 1
(define (problem gripper-40-1)
  (:domain gripper)
  (:objects
    room1 room2 - room
    left right - hand
    ball1 ball2 ball3 ball4 ball5 ball6 ball7 ball8 ball9 ball10 ball11 ball12 ball13 ball14
    ball15 ball16 ball17 ball18 ball19 ball20 ball21 ball22 ball23 ball24 ball25 ball26 ball27
    ball28 ball29 ball30 ball31 ball32 ball33 ball34 ball35 ball36 ball37 ball38 ball39 ball40
    - ball)
  (:init
    (robot-in room1) (free left) (free right) (lies-in ball1 room1) (lies-in ball2 room1)
    (lies-in ball3 room1) (lies-in ball4 room1) (lies-in ball5 room1) (lies-in ball6 room1)
    (lies-in ball7 room1) (lies-in ball8 room1) (lies-in ball9 room1) (lies-in ball10 room1)
    (lies-in ball11 room1) (lies-in ball12 room1) (lies-in ball13 room1) (lies-in ball14 room1)
    (lies-in ball15 room1) (lies-in ball16 room1) (lies-in ball17 room1) (lies-in ball18 room1)
    (lies-in ball19 room1) (lies-in ball20 room1) (lies-in ball21 room1) (lies-in ball22 room1)
    (lies-in ball23 room1) (lies-in ball24 room1) (lies-in ball25 room1) (lies-in ball26 room1)
    (lies-in ball27 room1) (lies-in ball28 room1) (lies-in ball29 room1) (lies-in ball30 room1)
    (lies-in ball31 room1) (lies-in ball32 room1) (lies-in ball33 room1) (lies-in ball34 room1)
    (lies-in ball35 room1) (lies-in ball36 room1) (lies-in ball37 room1) (lies-in ball38 room1)
    (lies-in ball39 room1) (lies-in ball40 room1))
  (:goal (and
    (lies-in ball1 room2) (lies-in ball2 room2) (lies-in ball3 room2) (lies-in ball4 room2)
    (lies-in ball5 room2) (lies-in ball6 room2) (lies-in ball7 room2) (lies-in ball8 room2)
    (lies-in ball9 room2) (lies-in ball10 room2) (lies-in ball11 room2) (lies-in ball12 room2)
    (lies-in ball13 room2) (lies-in ball14 room2) (lies-in ball15 room2) (lies-in ball16 room2)
    (lies-in ball17 room2) (lies-in ball18 room2) (lies-in ball19 room2) (lies-in ball20 room2)
    (lies-in ball21 room2) (lies-in ball22 room2) (lies-in ball23 room2) (lies-in ball24 room2)
    (lies-in ball25 room2) (lies-in ball26 room2) (lies-in ball27 room2) (lies-in ball28 room2)
    (lies-in ball29 room2) (lies-in ball30 room2) (lies-in ball31 room2) (lies-in ball32 room2)
    (lies-in ball33 room2) (lies-in ball34 room2) (lies-in ball35 room2) (lies-in ball36 room2)
    (lies-in ball37 room2) (lies-in ball38 room2) (lies-in ball39 room2) (lies-in ball40 room2))))
