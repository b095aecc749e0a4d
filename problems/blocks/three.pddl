; Sussman's anomaly: reaching either goal first gets in the way of the other.
;
;                a
;   c            b
;   a  b   ->    c
(define (problem three)
  (:domain blocks)
  (:objects a b c - block)
  (:init (on c a) (on-table a) (on-table b) (clear c) (clear b) (hand-empty))
  (:goal (and (on a b) (on b c))))
