(define-fun min2 ((a Int) (b Int)) Int (ite (<= a b) a b))
(define-fun current ((spare Int) (temperature Int)) Int
  (let ((limit (min2 32 (min2 spare (div (* 4 (- 80 temperature)) 3)))))
    (ite (< limit 5) 0 limit)))
