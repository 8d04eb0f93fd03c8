! Reports checks that must hold on all ranks.
module checks
    use, intrinsic :: iso_fortran_env, only: int64, real64
    use funcentric
    implicit none
    integer :: stat, checks_made = 0
    character(300) :: errmsg = ''
contains
    subroutine ok(passed, name)
        logical, intent(in) :: passed
        character(*), intent(in) :: name
        integer :: disagreement
        call fnc_agree(passed, name, disagreement)
        checks_made = checks_made + 1
        if (fnc_rank() /= 0) return
        if (disagreement == 0) print '(2a)', 'ok - ', name
        if (disagreement /= 0) print '(4a)', 'not ok - ', name, ': ', trim(errmsg)
    end subroutine

    ! For what only rank 0 is given.
    subroutine ok_on_root(passed, name)
        logical, intent(in) :: passed
        character(*), intent(in) :: name
        call ok(merge(passed, .true., fnc_rank() == 0), name)
    end subroutine

    ! The last call must have set `stat` to the status, and `errmsg` to a text with both parts.
    subroutine refused(status, part, other_part)
        integer, intent(in) :: status
        character(*), intent(in) :: part, other_part
        call ok(stat == status .and. index(errmsg, part) > 0 .and. index(errmsg, other_part) > 0, &
                'error "'//part//' ... '//other_part//'"')
        errmsg = ''
    end subroutine

    elemental logical function same(a, b)
        real(real64), intent(in) :: a, b
        same = transfer(a, 0_int64) == transfer(b, 0_int64)
    end function
end module
