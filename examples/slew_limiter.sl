; Move an actuator towards its target, by at most 5 units a step.
(set-logic LIA)
(synth-fun next ((position Int) (target Int)) Int)
(declare-var position Int)
(declare-var target Int)
(constraint (<= (abs (- (next position target) position)) 5))
(constraint (or (= (next position target) target)
                (<= (+ (abs (- (next position target) target)) 5) (abs (- position target)))))
(check-synth)
