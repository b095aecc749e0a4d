; scripts/generate.py gripper 8 --seed 1
(define (problem gripper-8-1)
  (:domain gripper)
  (:objects
    room1 room2 - room
    left right - hand
    ball1 ball2 ball3 ball4 ball5 ball6 ball7 ball8 - ball)
  (:init
    (robot-in room1) (free left) (free right) (lies-in ball1 room1) (lies-in ball2 room1)
    (lies-in ball3 room1) (lies-in ball4 room1) (lies-in ball5 room1) (lies-in ball6 room1)
    (lies-in ball7 room1) (lies-in ball8 room1))
  (:goal (and
    (lies-in ball1 room2) (lies-in ball2 room2) (lies-in ball3 room2) (lies-in ball4 room2)
    (lies-in ball5 room2) (lies-in ball6 room2) (lies-in ball7 room2) (lies-in ball8 room2))))
