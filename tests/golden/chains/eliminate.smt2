; A multiple of 5 lies strictly between the two.
(declare-const low Int)
(declare-const high Int)
(assert (>= low 0))
(get-qe (exists ((k Int)) (< low (* 5 k) high)))
