; scripts/generate.py gripper 2 --seed 1
(define (problem gripper-2-1)
  (:domain gripper)
  (:objects
    room1 room2 - room
    left right - hand
    ball1 ball2 - ball)
  (:init
    (robot-in room1) (free left) (free right) (lies-in ball1 room1) (lies-in ball2 room1))
  (:goal (and
    (lies-in ball1 room2) (lies-in ball2 room2))))
