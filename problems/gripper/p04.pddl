; scripts/generate.py gripper 14 --seed 1
(define (problem gripper-14-1)
  (:domain gripper)
  (:objects
    room1 room2 - room
    left right - hand
    ball1 ball2 ball3 ball4 ball5 ball6 ball7 ball8 ball9 ball10 ball11 ball12 ball13 ball14
    - ball)
  (:init
    (robot-in room1) (free left) (free right) (lies-in ball1 room1) (lies-in ball2 room1)
    (lies-in ball3 room1) (lies-in ball4 room1) (lies-in ball5 room1) (lies-in ball6 room1)
    (lies-in ball7 room1) (lies-in ball8 room1) (lies-in ball9 room1) (lies-in ball10 room1)
    (lies-in ball11 room1) (lies-in ball12 room1) (lies-in ball13 room1) (lies-in ball14 room1))
  (:goal (and
    (lies-in ball1 room2) (lies-in ball2 room2) (lies-in ball3 room2) (lies-in ball4 room2)
    (lies-in ball5 room2) (lies-in ball6 room2) (lies-in ball7 room2) (lies-in ball8 room2)
    (lies-in ball9 room2) (lies-in ball10 room2) (lies-in ball11 room2) (lies-in ball12 room2)
    (lies-in ball13 room2) (lies-in ball14 room2))))
