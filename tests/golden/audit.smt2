(define-fun distance ((u Int) (v Int)) Int (ite (<= u v) (- v u) (- u v)))
