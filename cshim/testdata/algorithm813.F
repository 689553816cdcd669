C     A driver for Algorithm 813.
      PROGRAM DRIVER
      INTEGER N, ITER, FCNT, GCNT, FLAG
      DOUBLE PRECISION X(200000), F, PGINFN, PGTWON
      CHARACTER*8 MODE
      COMMON /CHOICE/ MODE
      SAVE X
      CALL GETARG(1, MODE)
      N = 10
      IF (MODE .EQ. 'large') N = 200000
      IF (MODE .EQ. 'empty') N = 0
      IF (MODE .EQ. 'file') OPEN (6, FILE='unit6.txt')
      X = 60
      WRITE (*, '(A)') 'before'
      CALL SPG(N, X, 1000, 1D-6, 0D0, 100, 200,
     +         MODE .EQ. 'print' .OR. MODE .EQ. 'file',
     +         F, PGINFN, PGTWON, ITER, FCNT, GCNT, FLAG)
      WRITE (*, '(4(A,I0))') 'flag ', FLAG, ' iter ', ITER,
     +      ' fcnt ', FCNT, ' gcnt ', GCNT
      IF (FLAG .EQ. 0 .AND. MAXVAL(ABS(X(1:N))) .GT. 1D-6) STOP 1
      STOP
      END

      INCLUDE 'routines.inc'

#ifndef NO_PROJ
      SUBROUTINE PROJ(N, X, INFORM)
      INTEGER N, INFORM
      DOUBLE PRECISION X(N)
      X = MAX(-100D0, MIN(X, 50D0))
      INFORM = 0
      END
#endif
